(* Model-written. *)

let rec concat lists = match lists with [] -> [] | first :: rest -> first @ concat rest
