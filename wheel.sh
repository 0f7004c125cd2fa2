#!/bin/sh
# Puts into dist/ one abi3 manylinux wheel that carries this system's GMP, with its licences. `make wheel` runs it.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

python -m build --outdir "$scratch/plain" >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
auditwheel repair --wheel-dir "$scratch/repaired" "$scratch"/plain/*.whl >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
wheel unpack --dest "$scratch/files" "$scratch"/repaired/*.whl >/dev/null

licences=$(echo "$scratch"/files/*/*.dist-info)/licenses/gmp
mkdir -p "$licences"
if [ -f /usr/share/doc/libgmp10/copyright ]; then
    cp /usr/share/doc/libgmp10/copyright /usr/share/common-licenses/LGPL-3 /usr/share/common-licenses/GPL-[23] "$licences"
else
    cp /usr/share/licenses/gmp/* "$licences"
fi
cat >"$licences/README" <<END
exactwalk.libs holds a copy of the GNU MP library, as the system that built this wheel had it. GMP is under the
LGPL version 3 or, at your choice, the GPL version 2 (or later versions of either). Its source is at https://gmplib.org/.
It is linked dynamically, so you may put your own build in its place.
END

mkdir -p dist
rm -f dist/exactwalk-*.whl
wheel pack --dest-dir dist "$scratch"/files/*
