# Set-up scripts, schemas, shell completion and the scripts for many hosts.
