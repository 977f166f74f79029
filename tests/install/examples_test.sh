#!/usr/bin/env bash
# The installed examples render, and they and the manual need nothing of the checkout.
# shellcheck source=tests/install/scratch.sh
source "$(dirname "$0")/scratch.sh"
install_olema
share=$prefix/share/olema

for scene in "$project"/scenes/*.yaml; do
  name=$(basename "$scene" .yaml)
  olema render "$share/scenes/$name.yaml" -o "$name.png" --set 'image={resolution: [32, 18], samples: 1}' --quiet
  [[ -s $name.png ]] || fail "$name.yaml made no picture"
done

[[ -x $share/scenes/dataset.py ]] || fail "dataset.py cannot be run"
[[ -s $share/scenes/scene.schema.json ]] || fail "the schema is missing"
[[ -s $share/README.md && -s $share/docs/install.md ]] || fail "the manual is missing"
