(* Model-written. *)

let concat lists = List.fold_left ( @ ) [] lists
