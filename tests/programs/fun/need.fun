(fun x (x + x)) (print 1; 2)
