// The Brick Texture node.

// The integer noise of Elias's Perlin noise tutorial, from which Blender draws each brick's tint.
float node_brick_tint(int row, int column)
{
  uint n = ((uint(row) << 16) + (uint(column) & 0xffffu) + 1013u) & 0x7fffffffu;
  n ^= n >> 13;
  return float((n * (n * n * 60493u + 19990303u) + 1376312589u) & 0x7fffffffu) / 2147483648.0;
}

// The brick's random number, and the distance to its outline. `shift` and `squash` each hold an
// amount, and how many rows apart it applies.
vec2 node_brick(vec2 p, vec2 size, vec2 shift, vec2 squash)
{
  float row = floor(p.y / size.y);
  size.x *= mod(row + 0.5, squash.y) < 1.0 ? squash.x : 1.0;
  p.x += mod(row + 0.5, shift.y) < 1.0 ? shift.x * size.x : 0.0;
  float column = floor(p.x / size.x);
  vec2 inside = p - size * vec2(column, row);
  vec2 margin = min(inside, size - inside);
  return vec2(node_brick_tint(int(row), int(column)), min(margin.x, margin.y));
}

float node_brick_mortar(float margin, float width, float softness)
{
  return margin >= width ? 0.0 : smoothstep(0.0, max(softness, 1e-9), 1.0 - margin / width);
}
