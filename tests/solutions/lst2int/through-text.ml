(* Model-written. *)

let lst2int digits =
  int_of_string (List.fold_left (fun text digit -> text ^ string_of_int digit) "" digits)
