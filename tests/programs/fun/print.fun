letrec factorial(x) = if (x = 0) then 1 else factorial(x-1) * x
in letrec loop n = if (n = 0) then () else (print (factorial n); loop (n-1))
in (loop 4)
