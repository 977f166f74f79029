#!/usr/bin/env bash
# Checks what each folder of code includes, in this project or the one in the folder given. Run by `./dev lint`.
set -euo pipefail
cd "${1:-$(dirname "$0")/../..}"

# Besides itself, the folders within it, and outside libraries. `threads` stands for the headers that can start one.
declare -A may_include=(
  [core]=""
  [tessellate]="core"
  [shade]="core"
  [raster]="core"
  [app/file]="threads core"
  [app/image]="threads core app/file"
  [app/model]="threads core app/file app/image"
  [app/scene]="threads core app/file app/image app/model"
  [app/render]="threads core tessellate shade raster"
  [app/blender]="core app/file"
  [app/library]="threads core app/file app/blender app/image app/model app/scene app/render"
  [app/report]="threads core raster app/file app/image app/render app/library"
  [app/python]="threads core app/image app/model app/scene app/library"
  [app/cli]="threads core app/file app/blender app/library app/report"
)
thread_headers='^((oneapi/)?tbb[/.].*|thread|future|execution|pthread\.h|threads\.h|omp\.h|hwy/contrib/thread_pool/.*)$'
status=0

breach() {
  echo "$1" >&2
  status=1
}

# The folder that a path's rules are stated for: the top one, or within app the next.
library_of() {
  [[ $1 =~ ^(app/[^/]+/|[^/]+/) ]]
  library=${BASH_REMATCH[1]%/}
}

check_include() {
  local file=$1 line=$2 header=$3
  local library needs
  library_of "$file"
  local folder=$library
  if [[ $header == *../* ]]; then
    breach "$file:$line: name $header from the top of the project"
    return
  elif [[ $header =~ $thread_headers ]]; then
    needs=threads
  elif [[ $header == */* && -d ${header%%/*} ]]; then
    library_of "$header"
    needs=$library
  else
    return 0
  fi
  [[ " $folder ${may_include[$folder]-} " == *" $needs "* ]] ||
    breach "$file:$line: $folder may not include $needs ($header)"
}

while IFS=: read -r file line directive; do
  check_include "$file" "$line" "${directive#*[\"<]}"
done < <(grep -rnoE --include='*.h' --include='*.cpp' --exclude-dir='build*' --exclude-dir=tests \
  '^\s*#\s*include\s*["<][^">]+' -- *)
exit "$status"
