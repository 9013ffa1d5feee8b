"""scikit-learn's side of clustering.ts: makes the vectors, times its own methods, and scores either side's results."""
import json
import sys
import time

import numpy as np
from sklearn.cluster import AgglomerativeClustering, KMeans
from sklearn.manifold import TSNE, trustworthiness
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score


def read_vectors(path, dimension):
    return np.fromfile(path).reshape(-1, dimension)


def make(path, count, dimension, groups, spread):
    random = np.random.RandomState(0)
    centres = random.normal(size=(groups, dimension))
    vectors = centres[random.randint(groups, size=count)] + spread * random.normal(size=(count, dimension))
    (vectors / np.linalg.norm(vectors, axis=1, keepdims=True)).tofile(path)


def compare(path, dimension, method, k, ours):
    vectors = read_vectors(path, dimension)
    work = {
        "kmeans": KMeans(k, n_init=10, random_state=0).fit_predict,
        "ward": AgglomerativeClustering(k, linkage="ward").fit_predict,
        "tsne": TSNE(random_state=0).fit_transform,
    }[method]
    started = time.process_time()
    theirs = work(vectors)
    seconds = time.process_time() - started
    ours = np.array(ours)
    if method == "ward":
        quality = adjusted_rand_score(theirs, ours)
    elif method == "kmeans":
        quality = inertia(vectors, ours) / inertia(vectors, theirs)
    else:
        quality = trustworthiness(vectors, ours, n_neighbors=10) - trustworthiness(vectors, theirs, n_neighbors=10)
    return {"seconds": seconds, "quality": float(quality)}


def inertia(vectors, labels):
    members = (vectors[labels == label] for label in set(labels))
    return sum(((group - group.mean(axis=0)) ** 2).sum() for group in members)


def nmi(truth, runs):
    return [normalized_mutual_info_score(truth, labels) for labels in runs]


print(json.dumps({"make": make, "compare": compare, "nmi": nmi}[sys.argv[1]](**json.load(sys.stdin))))
