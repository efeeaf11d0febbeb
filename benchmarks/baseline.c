/* The yardstick: one policy, one system (five servers, no waiting room, λ = 5, c/R = 1.3), and no
 * checkpoints. It steps RUNS runs side by side, in loops that the compiler vectorises whole.
 * yardstick.py builds it, and checks that it admits the same share of arrivals as the engine. */

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { RUNS = 32, SERVERS = 5 };
#define FOR_RUNS for (int r = 0; r < RUNS; r++)

static const double ARRIVAL_RATE = 5, COST = 1.3;
static const double EPSILON = 0.1, STEP = 0.01; /* R-learning's */
static const double POWER = 0.6;                /* Algorithm 1 has f(n) = exp(n^POWER) */

typedef double Row[RUNS] __attribute__((aligned(64)));

typedef struct {
    uint64_t words[4][RUNS];
    Row coin, gap, service;
    Row remaining[SERVERS]; /* the time until each job leaves, longest first */
    Row found, admitted, left; /* jobs that the arrival found, 0 or 1, and jobs after the gap */
    Row admissions;
} Queues;

/* Blackman and Vigna's xoshiro256+, as a number in (0, 1]. */
static inline double uniform(Queues *q, int r) {
    uint64_t w = q->words[0][r], x = q->words[1][r], y = q->words[2][r], z = q->words[3][r];
    uint64_t bits = (w + z) >> 12 | 0x3FF0000000000000;
    y ^= w, z ^= x;
    q->words[0][r] = w ^ z, q->words[1][r] = x ^ y;
    q->words[2][r] = y ^ x << 17, q->words[3][r] = z << 45 | z >> 19;
    double one_to_two;
    memcpy(&one_to_two, &bits, sizeof bits);
    return 2 - one_to_two;
}

/* `x = c ? y : x` becomes a masked store, which is slow on some processors. This is a blend. */
static inline void set_if(int condition, double *place, double value) {
    uint64_t old, new, mask = -(uint64_t)condition;
    memcpy(&old, place, sizeof old), memcpy(&new, &value, sizeof new);
    old = (new & mask) | (old & ~mask);
    memcpy(place, &old, sizeof old);
}

static void seed(Queues *q) {
    uint64_t word = 1;
    for (int i = 0; i < 4; i++)
        FOR_RUNS {
            word = word * 6364136223846793005 + 1442695040888963407;
            q->words[i][r] = word ^ word >> 29;
        }
}

static inline void draw(Queues *q, double service_rate) {
    FOR_RUNS q->coin[r] = uniform(q, r), q->gap[r] = uniform(q, r), q->service[r] = uniform(q, r);
    FOR_RUNS q->gap[r] = log(q->gap[r]) * (-1 / ARRIVAL_RATE);
    FOR_RUNS q->service[r] = log(q->service[r]) * (-1 / service_rate);
    FOR_RUNS q->found[r] = q->left[r];
}

/* Toss the coins, add the admitted jobs, and let the gap pass. */
static inline void advance(Queues *restrict q, const double *restrict chance) {
    Row carried;
    FOR_RUNS q->admitted[r] = (q->coin[r] <= chance[r]) & (q->found[r] < SERVERS) ? 1. : 0.;
    FOR_RUNS {
        q->admissions[r] += q->admitted[r];
        carried[r] = q->admitted[r] * q->service[r], q->left[r] = 0;
    }
#pragma GCC unroll 5
    for (int place = 0; place < SERVERS; place++)
        FOR_RUNS {
            double time = fmax(q->remaining[place][r], carried[r]) - q->gap[r];
            carried[r] = fmin(q->remaining[place][r], carried[r]);
            q->remaining[place][r] = fmax(time, 0);
            q->left[r] += time > 0 ? 1. : 0.;
        }
}

/* Comparing with every occupancy vectorises, and indexing by it would not. */
static inline void look_up(double *restrict found, Row *restrict table, const double *restrict at) {
    FOR_RUNS {
        double value = table[0][r];
        for (int jobs = 1; jobs <= SERVERS; jobs++) value = at[r] == jobs ? table[jobs][r] : value;
        found[r] = value;
    }
}

/* Each of the two steps RUNS × `arrivals` arrivals, and writes each run's number of admissions. */

void algorithm1(long arrivals, double service_rate, double *admissions) {
    Queues q = {0};
    Row score = {0}, held = {0}, alpha = {0}, explore, chance;
    seed(&q);
    FOR_RUNS explore[r] = 1;
    while (arrivals--) {
        draw(&q, service_rate);
        FOR_RUNS chance[r] = held[r] > 0 ? 1 : explore[r];
        advance(&q, chance);
        double explorations = 0;
        FOR_RUNS {
            double explored = q.admitted[r] * ((held[r] <= 0) & (q.found[r] == 0) ? 1 : 0);
            alpha[r] += explored, explorations += explored;
        }
        if (explorations > 0) FOR_RUNS explore[r] = exp(-pow(alpha[r], POWER));
        FOR_RUNS {
            double departures = q.found[r] + q.admitted[r] - q.left[r];
            score[r] += q.gap[r] * (departures / fmax(exp(COST * q.gap[r]) - 1, 1e-300) - q.left[r]);
        }
        FOR_RUNS set_if(q.left[r] == 0, &held[r], score[r]);
    }
    memcpy(admissions, q.admissions, sizeof(Row));
}

void r_learning(long arrivals, double service_rate, double *admissions) {
    Queues q = {0};
    Row blocking[SERVERS + 1] = {0}, admitting[SERVERS + 1] = {0}; /* by occupancy */
    Row average = {0}, block = {0}, admit = {0}, chance, learnt;
    seed(&q);
    FOR_RUNS admitting[SERVERS][r] = -1e300;
    while (arrivals--) {
        draw(&q, service_rate);
        FOR_RUNS {
            double lead = (admit[r] > block[r] ? 1 : 0) - (admit[r] < block[r] ? 1. : 0);
            chance[r] = 0.5 + 0.5 * (1 - EPSILON) * lead;
        }
        advance(&q, chance);
        Row next_block, next_admit;
        look_up(next_block, blocking, q.left), look_up(next_admit, admitting, q.left);
        FOR_RUNS {
            double target = q.admitted[r] * (1 - COST * q.service[r]) - average[r] +
                            fmax(next_block[r], next_admit[r]);
            double taken = q.admitted[r] > 0 ? admit[r] : block[r];
            double other = q.admitted[r] > 0 ? block[r] : admit[r];
            learnt[r] = taken + STEP * (target - taken);
            average[r] += (learnt[r] >= other ? STEP : 0) * (target - learnt[r]);
        }
        FOR_RUNS {
            set_if(q.admitted[r] == 0, &block[r], learnt[r]);
            set_if(q.admitted[r] > 0, &admit[r], learnt[r]);
        }
        for (int jobs = 0; jobs <= SERVERS; jobs++)
            FOR_RUNS {
                set_if(q.found[r] == jobs, &blocking[jobs][r], block[r]);
                set_if(q.found[r] == jobs, &admitting[jobs][r], admit[r]);
            }
        FOR_RUNS {
            set_if(q.left[r] != q.found[r], &block[r], next_block[r]);
            set_if(q.left[r] != q.found[r], &admit[r], next_admit[r]);
        }
    }
    memcpy(admissions, q.admissions, sizeof(Row));
}
