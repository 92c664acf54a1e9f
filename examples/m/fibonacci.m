(* A loop by tail calls, whose state is a count and a pair of neighbours. *)
let rec loop = fn n => fn pair =>
      if n = 0 then pair.1 else loop (n - 1) (pair.2, pair.1 + pair.2)
in write loop 50 (0, 1) end
