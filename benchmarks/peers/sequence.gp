\\ The b-file of 9^m times kbh's level 0 after 2m steps at alpha = 1/3, for m up to 20000.
{
  my(X = 1, Y = 0, A = 1);
  for(m = 0, 20000,
    print(m, " ", A);
    [X, Y, A] = [5*X + 4*Y, (4*X + 5*Y) * (m + 1) \ (m + 2), 3*A + 2*(X + Y)]);
}
quit
