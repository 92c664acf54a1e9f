letrec map(f) = fun l (if isnil l then nil else f (head l) :: map f (tail l)) in map
