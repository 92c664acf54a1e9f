print 1; head nil
