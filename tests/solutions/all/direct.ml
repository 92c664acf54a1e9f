(* Model-written. *)

let all p l = List.fold_right (fun x rest -> p x && rest) l true
