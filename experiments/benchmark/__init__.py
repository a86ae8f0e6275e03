"""`make benchmark`: mecount's times beside its peers', judged against its targets."""
