(* Model-written: loops become procedures of K--, whose names no program can have. *)

open! K
open! Sm5

module Translator = struct
  let load x = [ Sm5.PUSH (Sm5.Id x); Sm5.LOAD ]
  let store x = [ Sm5.PUSH (Sm5.Id x); Sm5.STORE ]
  let within x body = [ Sm5.MALLOC; Sm5.BIND x ] @ store x @ body @ [ Sm5.UNBIND; Sm5.POP ]
  let twice f = [ Sm5.PUSH (Sm5.Id f); Sm5.PUSH (Sm5.Id f) ]

  let rec trans (program : K.program) : Sm5.command =
    let both e1 e2 operator = trans e1 @ trans e2 @ [ operator ] in
    match program with
    | K.NUM n -> [ Sm5.PUSH (Sm5.Val (Sm5.Z n)) ]
    | K.TRUE -> [ Sm5.PUSH (Sm5.Val (Sm5.B true)) ]
    | K.FALSE -> [ Sm5.PUSH (Sm5.Val (Sm5.B false)) ]
    | K.UNIT -> [ Sm5.PUSH (Sm5.Val Sm5.Unit) ]
    | K.VAR x -> load x
    | K.ADD (e1, e2) -> both e1 e2 Sm5.ADD
    | K.SUB (e1, e2) -> both e1 e2 Sm5.SUB
    | K.MUL (e1, e2) -> both e1 e2 Sm5.MUL
    | K.DIV (e1, e2) -> both e1 e2 Sm5.DIV
    | K.EQUAL (e1, e2) -> both e1 e2 Sm5.EQ
    | K.LESS (e1, e2) -> both e1 e2 Sm5.LESS
    | K.NOT e -> trans e @ [ Sm5.NOT ]
    | K.SEQ (e1, e2) -> trans e1 @ [ Sm5.POP ] @ trans e2
    | K.IF (e, e1, e2) -> trans e @ [ Sm5.JTR (trans e1, trans e2) ]
    | K.ASSIGN (x, e) -> trans e @ store x @ load x
    | K.READ x -> [ Sm5.GET ] @ store x @ load x
    | K.WRITE e -> trans e @ within "#t" (load "#t" @ [ Sm5.PUT ] @ load "#t")
    | K.LETV (x, e1, e2) -> trans e1 @ within x (trans e2)
    | K.LETF (f, x, e1, e2) ->
      [ Sm5.PUSH (Sm5.Fn (x, Sm5.BIND f :: trans e1)); Sm5.BIND f ] @ trans e2 @ [ Sm5.UNBIND; Sm5.POP ]
    | K.CALLV (f, e) -> twice f @ trans e @ [ Sm5.MALLOC; Sm5.CALL ]
    | K.CALLR (f, y) -> twice f @ load y @ [ Sm5.PUSH (Sm5.Id y); Sm5.CALL ]
    | K.WHILE (e1, e2) ->
      let again = K.CALLV ("#w", K.UNIT) in
      trans (K.LETF ("#w", "#u", K.IF (e1, K.SEQ (e2, again), K.UNIT), again))
    | K.FOR (x, e1, e2, e3) ->
      let next = K.ASSIGN ("#i", K.ADD (K.VAR "#i", K.NUM 1)) in
      let round = K.SEQ (K.ASSIGN (x, K.VAR "#i"), K.SEQ (e3, next)) in
      let rounds = K.WHILE (K.NOT (K.LESS (K.VAR "#n", K.VAR "#i")), round) in
      trans (K.LETV ("#i", e1, K.LETV ("#n", e2, rounds)))
end
