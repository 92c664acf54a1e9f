(* Composes a thousand closures, and applies the chain. *)
let compose = fun f (fun g (fun x (f (g x)))) in
let add = fun n (fun x (x + n)) in
letrec chain(n) = if n = 0 then fun x x else compose (add n) (chain (n - 1)) in
letrec rounds(n) = if n = 0 then 0 else chain 1000 n + rounds (n - 1)
in rounds 1500
