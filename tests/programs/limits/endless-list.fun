letrec grow(l) = grow (l @ l) in grow (1 :: nil)
