(* Model-written. *)

let unzip pairs = (List.map fst pairs, List.map snd pairs)
