(* Model-written. *)

let rec iter (n, f) =
  if n = 0 then Fun.id
  else
    let half = iter (n / 2, f) in
    fun x -> half (half (if n mod 2 = 1 then f x else x))
