# ab and compare: the regression gate.
