(* Model-written. *)

let rec zipper (a : int list) b =
  match (a, b) with
  | [], rest | rest, [] -> rest
  | x :: xs, y :: ys -> x :: y :: zipper xs ys
