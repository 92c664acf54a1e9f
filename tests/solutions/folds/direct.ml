(* Model-written. *)

let length l = List.fold_left (fun count _ -> count + 1) 0 l
let reverse l = List.fold_left (fun reversed x -> x :: reversed) [] l
let is_all_pos l = List.fold_left (fun so_far x -> so_far && x > 0) true l
let map f l = List.fold_right (fun x rest -> f x :: rest) l []
let filter p l = List.fold_right (fun x rest -> if p x then x :: rest else rest) l []
