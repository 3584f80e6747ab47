// The order in which a tile's pixels are listed: in squares, and within each along a Z curve.
int spread_bits(int x)
{
  x = (x | (x << 8)) & 0x00FF00FF;
  x = (x | (x << 4)) & 0x0F0F0F0F;
  x = (x | (x << 2)) & 0x33333333;
  return (x | (x << 1)) & 0x55555555;
}

int morton_code(ivec2 pixel)
{
  return spread_bits(pixel.x & 4095) | (spread_bits(pixel.y & 4095) << 1);
}

int blocks_across()
{
  return (camera.size.x + PIXEL_BLOCK - 1) / PIXEL_BLOCK;
}

int index_of_pixel(ivec2 pixel)
{
  int block = pixel.y / PIXEL_BLOCK * blocks_across() + pixel.x / PIXEL_BLOCK;
  return block * (PIXEL_BLOCK * PIXEL_BLOCK) + morton_code(pixel & (PIXEL_BLOCK - 1));
}

ivec2 pixel_at(int index)
{
  int block = index / (PIXEL_BLOCK * PIXEL_BLOCK);
  int row = int((float(block) + 0.5) / float(blocks_across()));
  ivec2 bits = ivec2(index, index >> 1) & ((PIXEL_BLOCK * PIXEL_BLOCK - 1) & 0x5555);
  bits = (bits | (bits >> 1)) & 0x3333;
  bits = (bits | (bits >> 2)) & 0x0F0F;
  return ivec2(block - row * blocks_across(), row) * PIXEL_BLOCK + bits;
}

float pixel_width_at(float depth)
{
  return camera.pixel_width.x + camera.pixel_width.y * abs(depth) + 1e-20;
}
