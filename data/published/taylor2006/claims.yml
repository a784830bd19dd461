best-overall:
  item: Abstract
  claim: Overall, exponential smoothing (Holt-Winters) gives the best results
best-original:
  item: Abstract
  claim: The same, on the original weeks
  data: subset
error-model:
  item: Figures 5, 6
  claim: The error model improves the naive forecast on both series
rio-naive:
  item: Figure 5
  claim: "Rio: every method outperforms the naive forecast at all lead times"
rio-network-benchmark:
  item: Figure 5
  claim: "Rio: the network is unable to beat the naive forecast with the error model"
rio-network:
  item: Figure 5
  claim: "Rio: the network is beaten by ARMA, Holt-Winters and PCA"
rio-smoothing:
  item: Figure 5
  claim: "Rio: Holt-Winters succeeds over ARMA and PCA"
rio-pca-arma:
  item: Figure 5
  claim: "Rio: PCA is one of the two best methods, so it beats ARMA"
wales-smoothing:
  item: Figure 6
  claim: "England and Wales: Holt-Winters outperforms every method but PCA at all lead times"
wales-pca-middle:
  item: Figure 6
  claim: "England and Wales: PCA beats Holt-Winters at lead times 12 to 32 (6 to 16 hours)"
wales-pca-arma:
  item: Figure 6
  claim: "England and Wales: PCA is one of the two best methods, so it beats ARMA"
wales-network:
  item: Figure 6
  claim: "England and Wales: beyond five hours the network performs poorly, beside the other main methods"
rio-six-hours:
  item: Figure 8
  claim: "Rio: six hours ahead, Holt-Winters outperforms PCA for most hours of the day"
wales-hard-hours:
  item: Figure 9
  claim: "England and Wales: one hour ahead, PCA is worse than Holt-Winters when errors are relatively large"
rio-maximum:
  item: Figures 10, 11
  claim: "Rio: the maximum error at each lead time is smaller for Holt-Winters than for PCA"
wales-average:
  item: Section 6
  claim: "England and Wales: averaging Holt-Winters and PCA gives a slight improvement"
