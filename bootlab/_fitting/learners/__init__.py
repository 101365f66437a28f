"""Any way of predicting: an estimator, a function or a statsmodels fit."""
