(* Each counter keeps a cell of its own in its closure. *)
let val counter = fn start =>
      let val count = malloc start in fn step => count := !count + step end
    val ones = counter 0
    val tens = counter 100
in write ones 1; write tens 10; write ones 1 end
