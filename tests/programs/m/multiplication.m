write 2 * 3
