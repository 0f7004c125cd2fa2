\\ The b-file of A002212, the skew Dyck paths, for n up to 19999, by the recurrence of that entry.
{
  my(before = 1, last = 1);
  print("0 1");
  for(n = 1, 19999,
    print(n, " ", last);
    [before, last] = [last, ((6*n + 3) * last - 5*(n - 1) * before) \ (n + 2)]);
}
quit
