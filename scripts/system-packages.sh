#!/bin/sh
# Installs the system packages of each named set, or prints the one command that does.
# Sets: venv, reports (WeasyPrint's libraries and a font), tests, peers (R).
set -eu

debian_packages() {
    case $1 in
        venv) echo python3-venv ;;
        reports) echo libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-lato fonts-dejavu-core ;;
        tests) echo poppler-utils chromium libreoffice-calc-nogui ;;
        peers) echo r-cran-actuar r-cran-data.table r-cran-jsonlite ;;
    esac
}

if ! command -v apt-get >/dev/null; then
    .venv/bin/python -c 'import weasyprint' >/dev/null 2>&1 && exit 0
    command -v brew >/dev/null && exec brew install weasyprint poppler
    echo "Install Pango, then try again. Fedora: sudo dnf install pango poppler-utils" >&2
    exit 1
fi

missing=
for set in "$@"; do
    for package in $(debian_packages "$set"); do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing="$missing $package"
    done
done
[ -n "$missing" ] || exit 0

install="apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends$missing"
if [ "$(id -u)" = 0 ]; then
    echo "Installing$missing"
    sh -c "$install" >/dev/null
elif sudo -n true 2>/dev/null; then
    echo "Installing$missing"
    sudo sh -c "$install" >/dev/null
else
    echo "Some system packages are missing. This installs them:" >&2
    echo "    sudo sh -c '$install'" >&2
fi
