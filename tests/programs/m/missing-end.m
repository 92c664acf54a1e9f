let val x = 1 in write x
