fun l ((1 :: nil) :: nil = l)
