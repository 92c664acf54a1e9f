(rec f x => f x) 0
