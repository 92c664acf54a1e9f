fun x (fun y (x = y))
