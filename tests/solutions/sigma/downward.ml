(* Model-written. *)

let rec sigma f a b = if a = b then f b else sigma f a (b - 1) + f b
