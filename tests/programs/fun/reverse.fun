letrec reverse(l) = if (isnil l) then nil else (reverse (tail l)) @ ((head l)::nil)
in reverse (1::2::3::nil)
