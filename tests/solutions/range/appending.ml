(* Model-written. *)

let rec range n m = if n = m then [ m ] else range n (m - 1) @ [ m ]
