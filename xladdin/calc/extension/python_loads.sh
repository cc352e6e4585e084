# Writes "yes" into the file $1 if a distribution's LibreOffice, started with this PATH, can load its Python.
# That Python takes its libraries from beside the first python3 on the PATH, if that is in a virtual environment, or
# belongs to another build of the same version. There it may find no module "uno".
first=$(command -v python3) || first=/usr/bin/python3
prefix=$(dirname "$(dirname "$(readlink -f "$first")")")
foreign=no
[ -e "$(dirname "$first")/../pyvenv.cfg" ] && foreign=yes
for library in /usr/lib/python3.*/os.py /usr/lib64/python3.*/os.py; do
    [ "$prefix" != /usr ] && [ -e "$prefix/lib/$(basename "$(dirname "$library")")/os.py" ] && foreign=yes
done
if [ $foreign = no ] || "$first" -I -c "import uno" 2>/dev/null; then
    echo yes > "$1"
fi
