#!/bin/sh
# Checks for a C compiler and GMP's headers. If they are missing, names the command that installs them;
# with --install, first tries that command, unless it would have to ask for a password.

found() { echo '#include <gmp.h>' | ${CC:-cc} $CPPFLAGS $CFLAGS -E - >/dev/null 2>&1; }
has() { command -v "$1" >/dev/null 2>&1; }

found && exit 0

root=sudo
[ "$(id -u)" = 0 ] && root=
refresh=true
if has apt-get; then
    install="apt-get install -y gcc libgmp-dev"
    refresh="apt-get update"
elif has dnf; then
    install="dnf install -y gcc gmp-devel"
elif has pacman; then
    install="pacman -S --needed --noconfirm gcc gmp"
elif has zypper; then
    install="zypper install -y gcc gmp-devel"
elif has apk; then
    install="apk add build-base gmp-dev"
elif has brew; then
    install="brew install gmp"
    root=
else
    install=
fi

if [ "$1" = --install ] && [ -n "$install" ]; then
    ${root:+sudo -n} $refresh >&2
    ${root:+sudo -n} $install >&2 && found && exit 0
fi
echo "exactwalk needs a C compiler and GMP's headers (gmp.h)." \
    "Install them with: ${root:+sudo }${install:-your package manager}" >&2
exit 1
