from sklearn.datasets import load_wine
from sklearn.preprocessing import scale

WINE = load_wine(as_frame=True)
X, Y = scale(WINE.data.to_numpy()), WINE.target.to_numpy()
