letrec length(l) = if isnil l then 0 else 1 + length (tail l) in
length 1::2::nil
