(* How the tests call your machine. *)

module Tests = struct
  (* Runs [code] with collection on, after [count] copies of [filler], each of which keeps a cell. *)
  let fill_and_run gc_mode run filler count code =
    gc_mode := true;
    run (List.concat (List.init count (fun _ -> filler)) @ code)
end
