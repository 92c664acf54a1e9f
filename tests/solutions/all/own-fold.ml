(* Model-written. *)

let rec fold_right f l last = match l with [] -> last | x :: rest -> f x (fold_right f rest last)
let all p l = fold_right (fun x rest -> rest && p x) l true
