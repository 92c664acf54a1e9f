letrec last(l) = if isnil (tail l) then head l else last (tail l) in
last 1::2::nil
