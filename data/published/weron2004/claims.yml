caiso-wins:
  item: Table 1
  claim: Over all days, CAISO's forecast outperforms both models
  source only: true
caiso-beats-a:
  item: Table 1
  claim: Without holidays, Model A is still worse than CAISO
  source only: true
b-beats-a:
  item: Table 1
  claim: Without holidays, Model B outperforms Model A
b-beats-caiso:
  item: Table 1
  claim: Without holidays, Model B outperforms CAISO
  source only: true
all-year:
  item: Figure 8
  claim: Model B has the smallest cumulated error throughout the whole year
  source only: true
extremes:
  item: Section 5
  claim: The models' extreme errors correspond to the national holidays
  source only: true
blackouts:
  item: Figure 5
  claim: Around the blackout days, CAISO's error is at least twice the models'
  source only: true
echo:
  item: Figure 5
  claim: New Year's Day spoils Model A's forecasts one and two weeks later
  source only: true
subtract:
  item: Section 5
  claim: Holidays can be handled by subtracting an amount learnt from earlier years
  published: suggested
stationary:
  item: Section 3.1
  claim: The KPSS test does not reject that Model A's remainder is stationary
order-a:
  item: Section 4
  claim: ESACF and SCAN select ARMA(3, 2) for Model A
  source only: true
order-b:
  item: Section 4
  claim: ARMA(1, 6) minimises the AICC for Model B
  source only: true
iid-a:
  item: Section 4
  claim: That Model A's residuals are i.i.d. is not rejected at the 5% level
iid-b:
  item: Section 4
  claim: That Model B's residuals are i.i.d. is not rejected at the 5% level
heavy:
  item: Section 4
  claim: Both models' residuals are heavy-tailed, and not normal
hyperbolic:
  item: Section 4
  claim: The hyperbolic distribution gives a very good fit to Model B's residuals
