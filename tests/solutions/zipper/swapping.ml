(* Model-written. *)

let rec zipper a b = match a with [] -> b | x :: rest -> x :: zipper b rest
