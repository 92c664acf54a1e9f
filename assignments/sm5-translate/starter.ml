(* Complete [trans]. The task is in handout.md, and the modules K and Sm5 are in support.ml. *)

module Translator = struct
  let rec trans (program : K.program) : Sm5.command = failwith "not implemented"
end
