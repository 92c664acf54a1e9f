(* Model-written: no inner module, code built from the back, and a fresh name for each cell. *)

open Machine

let fresh =
  let count = ref 0 in
  fun () -> incr count; "@" ^ string_of_int !count

let constant v rest = PUSH (Val v) :: rest
let load x rest = PUSH (Id x) :: LOAD :: rest
let leave rest = UNBIND :: POP :: rest

let rec code (e : K.exp) (rest : command) : command =
  let binary e1 e2 operator = code e1 (code e2 (operator :: rest)) in
  match e with
  | K.NUM n -> constant (Z n) rest
  | K.TRUE -> constant (B true) rest
  | K.FALSE -> constant (B true) (NOT :: rest)
  | K.UNIT -> constant Unit rest
  | K.VAR x -> load x rest
  | K.ADD (e1, e2) -> binary e1 e2 ADD
  | K.SUB (e1, e2) -> binary e1 e2 SUB
  | K.MUL (e1, e2) -> binary e1 e2 MUL
  | K.DIV (e1, e2) -> binary e1 e2 DIV
  | K.EQUAL (e1, e2) -> binary e1 e2 EQ
  | K.LESS (e1, e2) -> binary e1 e2 LESS
  | K.NOT e -> code (K.IF (e, K.FALSE, K.TRUE)) rest
  | K.SEQ (e1, e2) -> code (K.LETV (fresh (), e1, e2)) rest
  | K.IF (e, e1, e2) -> code e (JTR (code e1 [], code e2 []) :: rest)
  | K.ASSIGN (x, e) -> code e (PUSH (Id x) :: STORE :: load x rest)
  | K.READ x -> GET :: PUSH (Id x) :: STORE :: load x rest
  | K.WRITE e ->
    let t = fresh () in
    PUSH (Fn (t, load t (load t [ PUT ]))) :: code e (MALLOC :: CALL :: rest)
  | K.LETV (x, e1, e2) -> PUSH (Fn (x, code e2 [])) :: code e1 (MALLOC :: CALL :: rest)
  | K.LETF (f, x, e1, e2) -> PUSH (Fn (x, BIND f :: code e1 [])) :: BIND f :: code e2 (leave rest)
  | K.CALLV (f, e) ->
    let t = fresh () in
    code (K.LETV (t, e, K.CALLR (f, t))) rest
  | K.CALLR (f, y) -> PUSH (Id f) :: PUSH (Id f) :: load y (PUSH (Id y) :: CALL :: rest)
  | K.WHILE (e1, e2) ->
    let w = fresh () and go = fresh () in
    code (K.LETF (w, go, K.IF (K.VAR go, K.SEQ (e2, K.CALLV (w, e1)), K.UNIT), K.CALLV (w, e1))) rest
  | K.FOR (x, e1, e2, e3) ->
    let f = fresh () and i = fresh () and low = fresh () and high = fresh () in
    let round = K.SEQ (K.SEQ (K.ASSIGN (x, K.VAR i), e3), K.CALLV (f, K.ADD (K.NUM 1, K.VAR i))) in
    let body = K.IF (K.LESS (K.VAR high, K.VAR i), K.UNIT, round) in
    code (K.LETV (low, e1, K.LETV (high, e2, K.LETF (f, i, body, K.CALLV (f, K.VAR low))))) rest

let trans (program : K.program) : Machine.command = code program []
