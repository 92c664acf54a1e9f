(* Model-written. *)

let drop l n = List.filteri (fun index _ -> index >= n) l
