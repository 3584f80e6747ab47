// What `render/bake/strips.py` gives every bake shader.

// This texel's centre in the whole target, from 0 to 1. One strip is drawn at a time.
vec2 texel_centre()
{
  return (gl_FragCoord.xy + push_origin) / push_extent;
}

#define table_row(table, index) texelFetch(table, ivec2((index) % TABLE_WIDTH, (index) / TABLE_WIDTH), 0)
