# Logs the program's environment variables when it exits.
package LpWatch;

shift @INC;

END {
  local ($!, $?, $,, $\);
  open my $log, ">>", __FILE__ =~ s{[^/]*$}{variables}r or return;
  print {$log} map { "$_=" . ($ENV{$_} // "") . "\0" } keys %ENV;
}

1;
