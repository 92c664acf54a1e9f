(* Model-written. *)

let rec drop l n =
  match l with [] -> [] | _ :: rest -> if n = 0 then l else drop rest (n - 1)
