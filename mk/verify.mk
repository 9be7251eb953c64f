# verify, the faulty locks that prove it, and the Spin models.
