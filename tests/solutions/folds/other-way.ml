(* Model-written. *)

open List

let length l = fold_right (fun _ -> succ) l 0
let reverse l = fold_right (fun x reversed -> reversed @ [ x ]) l []
let map f l = fold_left (fun mapped x -> mapped @ [ f x ]) [] l
let filter p l = reverse (fold_left (fun kept x -> if p x then x :: kept else kept) [] l)
let is_all_pos l = length (filter (fun x -> x > 0) l) = length l
