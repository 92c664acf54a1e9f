print 1; print (head nil)
