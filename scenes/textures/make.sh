#!/usr/bin/env bash
# Paints the gallery's textures: each recipe here is a scene of one glowing card, and Olema renders it.
set -euo pipefail
cd "$(dirname "$0")"
for picture in cobbles.png leaf.png planks.png sky.exr; do
  ../../build/olema render "${picture%.*}.yaml" -o "$picture"
done
