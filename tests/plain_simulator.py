"""A slow simulator that shares no code with the package: two real queues with explicit jobs."""

import math
import random


def death_probabilities(k, rate, t, start):
    """p(start → n) for every n, by uniformisation."""
    fastest = rate * min(start, k)
    law, total = [0.0] * start + [1.0, 0.0], [0.0] * (start + 2)
    poisson, jumps = math.exp(-fastest * t), 0
    while jumps <= start + fastest * t or poisson > 1e-14:
        total = [sum_ + poisson * p for sum_, p in zip(total, law, strict=True)]
        leaves = [law[j] * min(j, k) / min(start, k) for j in range(start + 2)]
        law = [law[j] - leaves[j] + leaves[j + 1] for j in range(start + 1)] + [0.0]
        jumps += 1
        poisson *= fastest * t / jumps
    return total


def g_minus_h(k, rate, t, before, after):
    if before <= k:
        return (before - after) * t / math.expm1(rate * t) - after * t
    p = death_probabilities(k, rate, t, before)
    return t * (min(after + 1, k) * p[after + 1] / p[after] - min(after, k))


def probability(k, rate, t, before, after):
    if before <= k:
        stays = math.exp(-rate * t)
        return math.comb(before, after) * stays**after * (1 - stays) ** (before - after)
    return death_probabilities(k, rate, t, before)[after]


class PaperAlgorithm:
    """Algorithm 1 line by line, with f(n) = exp(n^0.6), or else Algorithm 2."""

    def __init__(self, k, threshold, every_arrival):
        self.k, self.threshold, self.every_arrival = k, threshold, every_arrival
        self.sum, self.sum_to_last_empty, self.alpha = 0.0, 0.0, 0

    def look(self, t, before, after):
        self.sum += g_minus_h(self.k, self.threshold, t, before, after)

    def admits(self, occupancy, is_full, sojourn, coin):
        revises = occupancy == 0 or self.every_arrival
        if revises:
            self.sum_to_last_empty = self.sum
        if is_full:
            return False
        if self.sum_to_last_empty > 0:
            return True
        explores = coin.random() < 1 / math.exp(self.alpha**0.6)
        self.alpha += explores and revises
        return explores


class Thompson:
    def __init__(self, k, threshold):
        self.k, self.threshold, self.belief = k, threshold, 0.5

    def look(self, t, before, after):
        high = self.belief * probability(self.k, 1.5 * self.threshold, t, before, after)
        low = (1 - self.belief) * probability(self.k, 0.5 * self.threshold, t, before, after)
        self.belief = high / (high + low)

    def admits(self, occupancy, is_full, sojourn, coin):
        return not is_full and coin.random() < self.belief


class RLearning:
    def __init__(self, cost, step):
        self.cost, self.step, self.q, self.rho, self.last = cost, step, {}, 0.0, None

    def look(self, t, before, after):
        pass

    def admits(self, occupancy, is_full, sojourn, coin):
        q = self.q.setdefault(occupancy, [0.0] if is_full else [0.0, 0.0])
        if self.last:
            old, action, reward = self.last
            best_next = max(q)
            old[action] += self.step * (reward - self.rho + best_next - old[action])
            if old[action] == max(old):
                self.rho += self.step * (reward - self.rho + best_next - max(old))
        actions = range(len(q))
        greedy = [action for action in actions if q[action] == max(q)]
        action = coin.choice(actions if coin.random() < 0.1 else greedy)
        self.last = (q, action, action * (1 - self.cost * sojourn))
        return bool(action)


class Wrapped:
    """Any policy of the package, asked at every arrival."""

    def __init__(self, policy):
        self.policy, self.arrival = policy, 0
        self.look = policy.observe

    def admits(self, occupancy, is_full, sojourn, coin):
        self.arrival += 1
        admit = not is_full and coin.random() < self.policy.admit_probability(
            occupancy, self.arrival
        )
        self.policy.decided(occupancy, admit)
        return admit


class Queue:
    def __init__(self, servers):
        self.free_at, self.departures = [0.0] * servers, []

    def occupancy(self, now):
        self.departures = [time for time in self.departures if time > now]
        return len(self.departures)

    def sojourn(self, now, service):
        return max(min(self.free_at), now) + service - now

    def admit(self, now, service):
        leaves = now + self.sojourn(now, service)
        self.free_at[self.free_at.index(min(self.free_at))] = leaves
        self.departures.append(leaves)


def one_run(policy, curve, limit, horizon, seed, draw_service=None):
    """The admissions and the reward of a policy that admits below `limit`, less the learner's."""
    chance = random.Random(seed)
    learner, best = Queue(curve.servers), Queue(curve.servers)
    now = admissions = reward = 0
    for _ in range(horizon):
        service = (
            draw_service(chance) if draw_service else chance.expovariate(1)
        ) / curve.service_rate
        occupancy = learner.occupancy(now)
        is_full = occupancy == curve.servers + curve.waiting_room
        admitted = policy.admits(occupancy, is_full, learner.sojourn(now, service), chance)
        for queue, admits, sign in (
            (learner, admitted, -1),
            (best, best.occupancy(now) < limit, 1),
        ):
            if admits:
                admissions += sign
                reward += sign * (curve.reward - curve.cost * queue.sojourn(now, service))
                queue.admit(now, service)
        next_arrival = now + chance.expovariate(curve.arrival_rate)
        while now < next_arrival:
            before, then = learner.occupancy(now), min(next_arrival, now + curve.sample_every)
            policy.look(then - now, before, learner.occupancy(then))
            now = then
    return admissions, reward
