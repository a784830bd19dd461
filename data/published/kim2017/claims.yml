simulation-same:
  item: Figure 3.0.2
  claim: In the simulation, no differences exist between the three methods
  data: simulated
simulation-floor:
  item: Figure 3.0.2
  claim: In the simulation, the error rates at all lead times are above 27%
  published: above 27%
  data: simulated
simulation-poor:
  item: Chapter 3
  claim: The network works poorly on the simulation (one-step RMSE above that of forecasting zero)
  data: simulated
simulation-no-help:
  item: Chapter 3
  claim: In the simulation, the residuals do not help (one-step RMSE above the plain network's)
  data: simulated
stationary:
  item: Figure 4.0.2
  claim: The differenced load is stationary
more-lags:
  item: Chapter 4
  claim: With more than three lags, the plain network's results are not very different
four-inputs:
  item: Chapter 4
  claim: The hybrid does best with four inputs (against six, three of them residuals)
equivalent:
  item: Figure 4.0.3
  claim: All three methods achieve fairly equivalent results
global-within:
  item: Figure 4.0.3
  claim: The global hybrid's MAPE differs from the plain network's by less than 0.01%
  published: under 0.01%
moving-within:
  item: Figure 4.0.3
  claim: The moving hybrid's MAPE differs from the plain network's by less than 0.01%
  published: under 0.01%
moving-higher:
  item: Figure 4.0.3
  claim: The moving hybrid's MAPE is a little higher than the others' up to 7 hours ahead and beyond 19
no-better:
  item: Chapter 5
  claim: The hybrids do not perform better than the plain network
quickest:
  item: Chapter 5
  claim: The plain network is the better choice for training time
