(1::nil)::nil::nil = (1::nil)::nil::nil
