letrec even(l) = if isnil l then true else odd (tail l)
and odd(l) = if isnil l then false else even (tail l) in
print (even (1 :: nil)); odd (true :: nil)
