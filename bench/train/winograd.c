// 3x3 convolutions and their weight gradients by Winograd's F(4x4, 3x3), for
// training on a CPU; internal/compute/kernel/winograd.go explains the algorithm.
//
// Maps are [count][side][side][channels] with zeros beyond their borders, and
// weights are [3][3][in][out]. Sides are multiples of 4, channels of 16, and
// the number of tiles is a multiple of BATCH. winograd.py checks all that.
#include <stdlib.h>
#include <string.h>

#ifdef __AVX512F__
enum { LANES = 16, ROWS = 8 }; // floats in a vector, and rows of a product that fit the registers
#else
enum { LANES = 8, ROWS = 4 };
#endif

typedef float vec __attribute__((vector_size(4 * LANES), aligned(4)));
typedef int mask __attribute__((vector_size(4 * LANES)));
#define AT(p) (*(vec *)(p))
#define INLINE static inline __attribute__((always_inline))

enum {
	POINTS = 36, // of a transformed tile
	BATCH = 32,  // tiles that are multiplied together
	SKEW = 16,   // floats between the points' matrices, which else share cache sets
};

// The one-dimensional transforms: of the input, the weights and the output,
// and the adjoints of the last two.
INLINE void input(vec *o, const vec *d) {
	vec a = d[4] - 4 * d[2], b = d[3] - 4 * d[1], c = d[4] - d[2], e = 2 * (d[3] - d[1]);
	o[0] = 4 * d[0] - 5 * d[2] + d[4], o[5] = 4 * d[1] - 5 * d[3] + d[5];
	o[1] = a + b, o[2] = a - b, o[3] = c + e, o[4] = c - e;
}
INLINE void weights(vec *o, const vec *g) {
	vec a = (g[0] + g[2]) * (-1.f / 6), b = g[1] * (1.f / 6), c = g[0] * (1.f / 24) + g[2] * (1.f / 6);
	o[0] = g[0] * .25f, o[1] = a - b, o[2] = a + b, o[3] = c + b * .5f, o[4] = c - b * .5f, o[5] = g[2];
}
INLINE void output(vec *o, const vec *m) {
	vec a = m[1] + m[2], b = m[1] - m[2], c = m[3] + m[4], e = m[3] - m[4];
	o[0] = m[0] + a + c, o[1] = b + 2 * e, o[2] = a + 4 * c, o[3] = b + 8 * e + m[5];
}
INLINE void weights_adjoint(vec *o, const vec *u) {
	vec a = (u[1] + u[2]) * (-1.f / 6), c = u[3] + u[4];
	o[0] = u[0] * .25f + a + c * (1.f / 24);
	o[1] = (u[2] - u[1]) * (1.f / 6) + (u[3] - u[4]) * (1.f / 12);
	o[2] = a + c * (1.f / 6) + u[5];
}
INLINE void output_adjoint(vec *o, const vec *y) {
	vec a = y[0] + y[2], b = y[1] + y[3], c = y[0] + 4 * y[2], e = 2 * y[1] + 8 * y[3];
	o[0] = y[0], o[1] = a + b, o[2] = a - b, o[3] = c + e, o[4] = c - e, o[5] = y[3];
}

// A grid is a square of runs of floats, with the strides of its rows and columns.
typedef struct {
	float *at;
	long row, col;
} grid;

// both_ways applies f, which takes n values to m, down and then across src.
INLINE void both_ways(void f(vec *, const vec *), int m, grid dst, int n, grid src, long run) {
	for (long c = 0; c < run; c += LANES) {
		vec half[6][6], from[6], to[6];
		for (int j = 0; j < n; j++) {
			for (int i = 0; i < n; i++) from[i] = AT(src.at + i * src.row + j * src.col + c);
			f(to, from);
			for (int i = 0; i < m; i++) half[i][j] = to[i];
		}
		for (int i = 0; i < m; i++) {
			f(to, half[i]);
			for (int j = 0; j < m; j++) AT(dst.at + i * dst.row + j * dst.col + c) = to[j];
		}
	}
}

// points returns room for a matrix of the given size at each point.
static grid points(long size) {
	size += SKEW;
	return (grid){aligned_alloc(64, POINTS * size * sizeof(float)), 6 * size, size};
}

static grid shifted(grid g, long by) { return (grid){g.at + by, g.row, g.col}; }

// tile returns the 4x4 pixels of tile t of a map.
static grid tile(float *map, long t, long side, long channels) {
	long across = side / 4;
	return (grid){map + 4 * (t / across * side + t % across) * channels, side * channels, channels};
}

// transform_inputs fills v from the 6x6 pixels around each tile of a batch.
static void transform_inputs(grid v, float *x, long first, long side, long in) {
	float padded[POINTS * in];
	for (long t = first; t < first + BATCH; t++) {
		long across = side / 4, col = t % across, row = t / across % across;
		int left = col == 0, right = col == across - 1, top = row == 0, bottom = row == across - 1;
		grid src = tile(x, t, side, in);
		src = shifted(src, -src.row - src.col);
		if (left || right || top || bottom) {
			memset(padded, 0, sizeof padded);
			for (int i = top; i < 6 - bottom; i++)
				memcpy(padded + (6 * i + left) * in, src.at + i * src.row + left * in, (6 - left - right) * in * sizeof(float));
			src = (grid){padded, 6 * in, in};
		}
		both_ways(input, 6, shifted(v, (t - first) * in), 6, src, in);
	}
}

// columns does the first width vectors of each row of multiply.
INLINE void columns(int width, int add, float *c, const float *a, long a_row, long a_col, const float *b, long m, long k, long n) {
	for (long i = 0; i < m; i += ROWS) {
		vec sum[ROWS][2];
		for (int r = 0; r < ROWS; r++)
			for (int s = 0; s < width; s++) sum[r][s] = add ? AT(c + (i + r) * n + s * LANES) : (vec){0};
#pragma GCC unroll 4
		for (long l = 0; l < k; l++)
			for (int r = 0; r < ROWS; r++)
				for (int s = 0; s < width; s++) sum[r][s] += a[(i + r) * a_row + l * a_col] * AT(b + l * n + s * LANES);
		for (int r = 0; r < ROWS; r++)
			for (int s = 0; s < width; s++) AT(c + (i + r) * n + s * LANES) = sum[r][s];
	}
}

// multiply sets c (m x n) to a (m x k, with the strides given) times b, or adds that.
INLINE void multiply(int add, float *c, const float *a, long a_row, long a_col, const float *b, long m, long k, long n) {
	long j = 0;
	for (; j + 2 * LANES <= n; j += 2 * LANES) columns(2, add, c + j, a, a_row, a_col, b + j, m, k, n);
	if (j < n) columns(1, add, c + j, a, a_row, a_col, b + j, m, k, n);
}

// What finishes a convolution, as winograd.py numbers it.
enum { STORE, RECTIFY, ADD_OTHER, WHERE_OTHER_POSITIVE };

// finish_tile applies the bias and that to a tile of y, while it is in the cache.
static void finish_tile(long finish, grid y, const float *other, const float *bias, long out) {
	for (long pixel = 0; pixel < 16; pixel++)
		for (long c = 0, at = pixel / 4 * y.row + pixel % 4 * y.col; c < out; c += LANES, at += LANES) {
			vec v = AT(y.at + at) + AT(bias + c);
			if (finish == ADD_OTHER) v += AT(other + at);
			if (finish == RECTIFY) v = (vec)((mask)v & (v > 0));
			if (finish == WHERE_OTHER_POSITIVE) v = (vec)((mask)v & (AT(other + at) > 0));
			AT(y.at + at) = v;
		}
}

void convolve(float *y, float *x, float *w, float *bias, float *other, long tiles, long side, long in, long out, long finish) {
	grid u = points(in * out), v = points(BATCH * in), m = points(BATCH * out);
	both_ways(weights, 6, u, 3, (grid){w, 3 * in * out, in * out}, in * out);
	for (long first = 0; first < tiles; first += BATCH) {
		transform_inputs(v, x, first, side, in);
		for (int p = 0; p < POINTS; p++) multiply(0, m.at + p * m.col, v.at + p * v.col, in, 1, u.at + p * u.col, BATCH, in, out);
		for (long t = 0; t < BATCH; t++) {
			grid to = tile(y, first + t, side, out);
			both_ways(output, 4, to, 6, shifted(m, t * out), out);
			finish_tile(finish, to, other + (to.at - y), bias, out);
		}
	}
	free(u.at), free(v.at), free(m.at);
}

// gradients finds those of the weights and the bias. The latter is the sum of dy, which is its point (1, 1).
void gradients(float *dw, float *dbias, float *x, float *dy, long tiles, long side, long in, long out) {
	grid u = points(in * out), v = points(BATCH * in), m = points(BATCH * out);
	memset(u.at, 0, POINTS * u.col * sizeof(float));
	memset(dbias, 0, out * sizeof(float));
	for (long first = 0; first < tiles; first += BATCH) {
		transform_inputs(v, x, first, side, in);
		for (long t = 0; t < BATCH; t++) {
			both_ways(output_adjoint, 6, shifted(m, t * out), 4, tile(dy, first + t, side, out), out);
			for (long c = 0; c < out; c += LANES) AT(dbias + c) += AT(m.at + m.row + m.col + t * out + c);
		}
		for (int p = 0; p < POINTS; p++) multiply(1, u.at + p * u.col, v.at + p * v.col, 1, in, m.at + p * m.col, in, BATCH, out);
	}
	both_ways(weights_adjoint, 3, (grid){dw, 3 * in * out, in * out}, 6, u, in * out);
	free(u.at), free(v.at), free(m.at);
}
