# What each paper says of methods that the league enters. Each is judged in every region.
b-beats-a:
  item: Weron
  claim: On daily means, Model A has a higher error than Model B
holidays:
  item: Weron
  claim: The extreme errors of both models fall on national holidays
echo:
  item: Weron
  claim: A holiday harms Model A's forecast a week later
smoothing-best:
  item: Taylor
  claim: Overall, Holt-Winters gives the best results of the six methods
network-beaten:
  item: Taylor
  claim: The network is beaten by ARMA, Holt-Winters and PCA
network-no-better:
  item: Taylor
  claim: In Rio, the network cannot beat last week with an error model
naive-worst:
  item: Taylor
  claim: All the other methods beat repeating last week, at all lead times
average:
  item: Taylor
  claim: In England and Wales, averaging Holt-Winters and PCA improves on both
hybrids-no-better:
  item: Kim
  claim: The hybrid networks do not perform better than the plain one
hybrids-similar:
  item: Kim
  claim: The three networks have similar errors
iterated-best:
  item: Rana
  claim: INN is more accurate than WNN, PSF and ILR
iterated-baselines:
  item: Rana
  claim: INN beats repeating yesterday and repeating last week
runners-up:
  item: Rana
  claim: WNN is second, followed by ILR and PSF
yesterday:
  item: Rana
  claim: Yesterday is a better baseline than last week
iterating:
  item: Rana
  claim: INN is more accurate than a separate network for each hour
iterating-always:
  item: Rana
  claim: It is more accurate than those networks at all 24 hours
