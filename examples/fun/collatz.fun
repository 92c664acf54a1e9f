(* Two functions that call each other print the Collatz sequence of 6. *)
letrec visit(n) = (print n; if n = 1 then () else step n)
   and step(n) = if n / 2 * 2 = n then visit (n / 2) else visit (3 * n + 1)
in
visit 6
