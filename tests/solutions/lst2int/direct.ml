(* Model-written. *)

let lst2int digits = List.fold_left (fun number digit -> (10 * number) + digit) 0 digits
